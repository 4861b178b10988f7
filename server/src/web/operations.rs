//! The addresses that monitoring reads.

use actix_web::{HttpResponse, web::Data};

use crate::service::Service;

pub async fn readiness(service: Data<Service>) -> HttpResponse {
    if service.database.takes_writes().await {
        HttpResponse::Ok().body("ready\n")
    } else {
        HttpResponse::ServiceUnavailable().body("the database cannot be reached\n")
    }
}
